\\ Prints each task's name, its best time in milliseconds, and a residue of its answer.
\\ The environment gives DIGITS.

size = eval(getenv("DIGITS"));

best_of(name, task) = {
    my(best = oo, answer, spent = 0);
    until (spent > 300,
        my(start = getwalltime(), count = 0, elapsed);
        until (elapsed >= 100, answer = task(); count++; elapsed = getwalltime() - start);
        best = min(best, elapsed / count);
        spent += elapsed);
    printf("%s %.2f %d\n", name, best, residue(answer));
}

residue(answer) = {
    if (type(answer) == "t_STR", answer = fromdigits(Vec(Vecsmall(answer)), 64));
    if (type(answer) == "t_REAL", answer = truncate(answer << (3 * size)));
    if (type(answer) == "t_COL", answer = vecsum(answer));
    answer % (2^64 - 59);
}

setrand(1);
a = random(10^size); b = random(10^size); twice_as_long = random(100^size);
n = floor(solve(x = 10, size, lngamma(x + 1) / log(10) - size));

best_of("product", () -> a * b);
best_of("division", () -> divrem(twice_as_long, b));
best_of("root", () -> sqrtint(twice_as_long));
best_of("gcd", () -> gcd(a, b));
best_of("printing", () -> Str(a));
best_of("factorial", () -> n!);
\\ PARI keeps pi, so this can be timed only once.
bits = ceil(size * log(10) / log(2));
{
    my(start = getwalltime(), answer);
    localbitprec(bits);
    answer = Pi;
    printf("pi %d %d\n", getwalltime() - start, residue(answer));
}
quit
