# Given a generated layout and its scenario, replaces `roam all` by a schedule for each train: 24
# sensors within 2 m of its start, on each axis. Journeys are then as long on any size of layout.
function draw(bound) {
    state = (state * 75 + 74) % 65537
    return state % bound
}

function near(a, b) {
    return (x[a] - x[b]) ^ 2 <= 4e6 && (y[a] - y[b]) ^ 2 <= 4e6
}

function print_schedule(train,    count, i, near_ones, last, stop) {
    for (i = 1; i <= sensor_count; i++) {
        if (near(sensors[i], start[train])) {
            near_ones[count++] = sensors[i]
        }
    }
    printf "  try schedule %d", train
    for (i = 0; i < 24; i += stop != last) {
        last = stop
        stop = near_ones[draw(count)]
        printf "%s", stop != last ? " " stop : ""
    }
    print " repeat"
}

NR == FNR {
    if (/^  ([A-Z]|SN)[0-9]+: \[/) {
        split($0, words, /[^-A-Z0-9]+/)
        sensors[++sensor_count] = words[2]
        x[words[2]] = words[3]
        y[words[2]] = words[4]
    }
    next
}

/^  - [{]id/ {
    start[++train_count] = $NF
    sub(/[-+].*/, "", start[train_count])
}

/roam all/ {
    for (train = 1; train <= train_count; train++) {
        print_schedule(train)
    }
    next
}

{ print }
