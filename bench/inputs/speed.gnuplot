# Draws what bench/speed-targets has measured: a panel for each word of `parts`, from WORD.dat.
set terminal svg size 760, 190 * words(parts) font "sans-serif,12" background "white" noenhanced
set multiplot layout words(parts), 1
set lmargin 34
set rmargin 8
set border 3
set tics nomirror scale 0.5
set style fill solid noborder

heading(part) = \
    part eq "sumo" ? "Six trains: times as fast as real time (more is better)" : \
    part eq "route" ? "One route on waterloo-a: nanoseconds" : \
    part eq "call" ? "The longest call, eight trains in harsh: thousands of instructions" : \
    part eq "scale" ? "One train-second on generated layouts: microseconds" : \
    "Memory in KiB, by simulated hour"

do for [part in parts] {
    set title heading(part)
    set xrange [0:*]
    if (part eq "memory") {
        set yrange [0:*]
        set ytics 2000
        unset offsets
        set key at graph -0.12, 0.8
        plot "memory.dat" using 1:3 with lines lw 2 lc "#0072b2" title "peak resident", \
            "" using 1:2 with lines lw 2 lc "#d55e00" title "heap"
    } else {
        set yrange [*:*]
        set offsets 0, graph 0.08, 0.15, 0.15
        unset key
        # The first bar of every three is the peer or baseline.
        plot part.".dat" using 2:(-$0):(0):2:(-$0 - 0.35):(-$0 + 0.35):(int($0) % 3 > 0 ? 0x0072b2 : 0x999999):ytic(1) \
                with boxxyerror lc rgb variable, \
            "" using 2:(-$0):(sprintf("%.0f", $2)) with labels left offset 0.5, 0
    }
}
unset multiplot
