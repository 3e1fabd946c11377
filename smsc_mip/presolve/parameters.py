"""When a reduction is worth trying. These decide only the speed."""

#: A problem with fewer entries is often solved in the time that it takes to look at them.
LEAST_ENTRIES = 20_000
#: A dense problem needs so many times more, as it is quicker to solve and seldom reduces.
DENSE_FACTOR = 25
#: Fewer rows are worth a copy of the data only if this share of them goes.
LEAST_SHARE = 0.1
#: Turns of dropping items and then rows. Later ones find next to nothing.
ROUNDS = 3
#: Items that are looked at first. If they show nothing to reduce, the rest are left unread.
SAMPLE = 24
#: The search for dominated items ends after this many comparisons for each entry of the data.
COMPARISONS_PER_ENTRY = 10
#: The share of entries from which rows are dense. Then greedy's bound is too weak to fix an item.
DENSE = 0.15
