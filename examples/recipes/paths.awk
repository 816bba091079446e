# Writes 3,000 paths of a price over 20 days, with a volatility of 0.2, and the delta of a call that
# starts at the money. Usage: awk -f paths.awk > paths.csv

# Nearly normal: the sum of twelve draws of Park and Miller's generator, which every awk repeats.
function normal(    k, sum) {
    for (k = 0; k < 12; k++) {
        seed = seed * 16807 % 2147483647
        sum += seed
    }
    return sum / 2147483647 - 6
}

# Nearly Black and Scholes's: a logistic curve stands in for the normal distribution.
function delta(log_price, variance,    z) {
    z = (log_price + variance / 2) / sqrt(variance)
    if (z < -9) {
        return 0
    }
    return z > 9 ? 1 : 1 / (1 + exp(-1.7 * z))
}

BEGIN {
    seed = 1
    daily_variance = 0.04 / 250
    OFS = ","
    print "path,t,move,delta"
    for (path = 0; path < 3000; path++) {
        log_price = 0
        for (day = 0; day <= 20; day++) {
            print path, day / 250, exp(log_price), delta(log_price, daily_variance * (20.001 - day))
            log_price += sqrt(daily_variance) * normal() - daily_variance / 2
        }
    }
}
