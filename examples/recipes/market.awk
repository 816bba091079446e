# Writes an invented hourly market: a price with a daily shape, its day-ahead means over the next 4,
# 12 and 24 hours, and two assets with a signal that predicts them.
# Usage: awk -f market.awk > market.csv

# Uniform about 0, by Park and Miller's generator, so that every awk writes the same numbers.
function draw() {
    seed = seed * 16807 % 2147483647
    return seed / 2147483647 - 0.5
}

function mean_ahead(hour, hours,    h, sum) {
    for (h = 1; h <= hours; h++) {
        sum += day_ahead[hour + h]
    }
    return sum / hours
}

BEGIN {
    seed = 1
    rows = 9000
    for (i = 0; i < rows + 24; i++) {
        weather = 0.8 * weather + 30 * draw()
        day_ahead[i] = 50 + 20 * sin(i * 0.2618) + weather
    }
    OFS = ","
    print "time,price,next_4,next_12,next_24,gold,silver,signal"
    for (i = 0; i < rows; i++) {
        common = draw()
        gold += 0.1 * (signal - gold) + draw() + common
        silver += draw() + common - 0.1 * signal
        signal = 0.9 * signal + draw()
        price = day_ahead[i] + 20 * draw()
        print i, price, mean_ahead(i, 4), mean_ahead(i, 12), mean_ahead(i, 24), gold, silver, signal
    }
}
