"""When a reduction is worth trying. These decide only the speed."""

#: A problem with fewer entries is often solved in the time that it takes to look at them.
LEAST_ENTRIES = 20_000
#: Fewer rows are worth a copy of the data only if this share of them goes.
LEAST_SHARE = 0.1
#: Turns of dropping items and then rows. Later ones find next to nothing.
ROUNDS = 3
#: Items that are looked at first. If they show nothing to reduce, the rest are left unread.
SAMPLE = 24
#: The search for dominated items ends after this many comparisons for each entry of the data.
COMPARISONS_PER_ENTRY = 10
#: Rows with a larger share of entries overlap too much for greedy's bound to fix any item.
DENSE = 0.15
