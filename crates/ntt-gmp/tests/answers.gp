\\ Prints large results in full, to compare with another run's.
a = 3^400000 + 1; b = 7^100000 - 2;
print([a * b, a^2, divrem(a, b), sqrtint(a), gcdext(a, b), 30000!]);
default(realprecision, 100000);
print([Pi, sqrt(2), 1 / Pi]);
quit
