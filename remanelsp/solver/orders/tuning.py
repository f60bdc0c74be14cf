"""Every number that steers the planning of orders.

Money is in *lot costs*, the cycle's mean setup and holding cost of a run. Time and stock are in
*covers*, the cycle's mean time between two runs of a product, unless they are said to be in days.
"""

# ---- What is planned
SHORTEST_HORIZON, LONGEST_HORIZON = 20.0, 60.0  # days; between them, the default is one cycle
MOST_ORDERS = 5000  # a horizon that would hold more is shortened
LOOKAHEAD_RUNS_PER_PRODUCT, LEAST_LOOKAHEAD_RUNS = 1.6, 10  # planned past the horizon, not shown
LONGEST_WINDOW = 1.5  # times the days that are planned: the cycle should have taken over by then
DOWNTIME_FORESIGHT = 120.0  # days after the horizon, at least, in which downtime is planned for
LEAST_IDLE_TIME = 0.1  # share of the line that is taken to be free for building stock ahead
LONGEST_PAUSE = 1e4  # days: an order that downtime would hold up for longer is not given
# A backlog that the line makes up within minutes is the rounding of lots, not a shortage.
GRACE_SHARE_OF_HORIZON, LONGEST_GRACE = 8e-5, 0.005  # the latter in days

# ---- The steps in which lots come
LARGE_LOT = 20.0  # units; a product whose mean lot is smaller may be ordered in fractions
FRACTION = 1e-7  # of the mean lot: the step of lots that need not be whole
COARSE_STEP = 0.01  # of the lot: with packs this large it matters which lots are rounded up
WHOLE_LOT_STEP = 0.4  # of the mean lot: a pack this large decides the sequence too
SLIVER = 0.02  # of its smallest lot in the cycle: a remanufactured lot below this is not made
BRIEF_WAIT = 0.01  # returns are waited for this long even when the line has no idle time

# ---- Prices of missing stock: for a cover of it, over a cover of time
BACKLOG_PRICE, LATER_BACKLOG_PRICE = 1e6, 5e3  # within the horizon, and after it
SAFETY_PRICE, LATER_SAFETY_PRICE = 1e3, 2e1
MISFIT_PRICE = 50.0  # for either, when telling how many of the earlier orders are done
DEPTH = 0.1  # within the horizon, even a brief gap is priced as if it lasted this much longer
LEAST_WEIGHT = 0.1  # a missing day weighs by its units, plus this share of the mean product's day
SURELY_LATER = 1.25  # horizons: the program takes the later prices for lots that are due after this

# ---- Other prices
ANY_SHORTAGE_PRICE = 1e9  # so that no draft with an avoidable shortage beats one without
DIP_PRICE = 2.0  # for each fall below zero or below the safety stock, however slight
PUT_OFF_PRICE = 4.0  # for leaving a lot's returns for later, in that product's own lot costs
SMALL_LOT, SMALL_LOT_PRICE = 0.15, 0.5  # a nuisance: under this share of the cycle's smallest lot
REPEAT_PRICE = 0.5  # another: a product that follows itself, where it never does in the cycle
CHANGED_LOT_PRICE = 5.0  # for a cover by which a lot that should stand is changed
LEAST_HOLDING = 1e-3  # so that stock that is free to hold is still not made early

# ---- What a change must save. More gives steadier orders, and less gives cheaper ones.
MOVE_WHILE_MENDING = 1.5  # to change a sequence that is only being kept from running short
OTHER_PHASE = 0.15  # to join the cycle elsewhere than where today's stock is nearest to it
KEEPING_ORDERS = 0.8  # to give up the earlier orders for new ones
KEEPING_SOUND_ORDERS = 6.0  # the same, if none of them is done and they still suit today's stock
WORTHWHILE_MOVE = 0.3  # to move, add or drop a run
NEGLIGIBLE = 0.15  # to count at all in a choice between drafts
POLISHING_GAIN = 0.01  # to time a sequence again
REPACKING_GAIN = 0.003  # to pass a pack from one run to another
WORTHWHILE_RELIEF = 0.01  # or else this share of the backlog, or of the missing safety stock

# ---- First drafts
ON_THE_CYCLE = 0.1  # lot costs: stock that is nearer than this to the cycle's may just follow it,
EXACTLY_ON_THE_CYCLE = 1e-3  # and from this near it does so unless stock would go missing
MOST_PHASES = 24  # places at which the cycle is tried
DELAY_QUANTILES = (0.5, 0.25, 1e-9)  # of the days that the products would like a phase to fall on
FAR_OFF = 0.5  # of its time between runs: a product with more spare stock is no further off
PULLED = 0.4  # of its time between runs: a run that is due this little earlier is moved, not added
LONG_LOT = 1.3  # of its mean lot in the cycle: a longer one may be split
NEARLY_A_LOT = 0.9  # of the cycle's smallest: returns for this much need no small lots first
CATCH_UP_PHASES = 2  # places at which a round of catching up may join the cycle
CATCH_UP_PACES = (1.0, 1.6)  # its covers, over the shortest that leave time for the setups
CATCH_UP_SHAPES = (0.0, 0.5, 1.0)  # from one cover for all products to the cycle's proportions
SHORTEST_CATCH_UP = 0.15  # of the cycle's covers
LEAST_SPARE_TIME = 0.01  # share of the line that is taken to be left for setups
MOST_ADDED_RUNS = 8  # of one product, to those that the cycle has in the same time
MOST_DONE, MOST_DONE_SHARE = 40, 0.55  # numbers of earlier orders tried as done, and the largest
MOST_FIRST_CELLS = 7500  # phases or numbers done, times the runs of a draft
TIMED_STARTS = 6  # of each kind

# ---- The search
LATE_RUNS = 4  # the worst, which the moves of a round try to help
PLACES = 10  # to which a late run may move
SHIFTS = (-3, -2, -1, 1, 2, 3)  # of a run, for cost
CHEAP_PLACES = 3  # to which a run may move for its changeovers
UNSHOWN_RUNS = 4  # after the horizon, which may be moved for cost too
MOST_MOVES, MOST_CELLS = 250, 60_000  # in a round: drafts, and drafts times their runs
COMBINED = (2, 3, 5, 8, 13, 21)  # numbers of good moves that are tried together
TIMED_MOVES = 3
HURRY_ROUNDS, HURRY_WHOLE_ROUNDS = 6, 3  # of sizing lots and packing runs; the latter in packs
BLENDS = (0.03, 0.1, 0.25, 0.5, 1.0)  # of the way from the program's lots to the hurried ones
REPACKING_ROUNDS = 4
PATIENCE = 2  # rounds without a gain, while stock is still missing
RESTARTS_FOR_SAFETY = 1  # from other first drafts; against a backlog, all of them are tried
ROUNDING_BACKLOG = 1e5  # lot costs: a larger backlog does not come from rounding to whole units

# ---- Work, in about microseconds
BUDGETS = {1: 1.0e6, 10: 1.6e6, 30: 3.8e6, 100: 8e6, 300: 14e6, 1000: 18e6}  # by products made
LONGEST_BUDGET = 5.0  # times as much, for a horizon that many times LONGEST_HORIZON
EASY_SHARE = 0.55  # of the budget: all that is spent once no product runs out
KEEPING_SHARE, SKETCH_SHARE = 0.3, 0.6  # for mending orders that should stand, and without packs
STARTS_SHARE = 0.05  # for timing each kind of first draft
STEP_WORK, CELL_WORK = 60.0, 0.6  # a simulation's, for each run and for each run of each draft
PROGRAM_WORK, PROGRAM_RUN_WORK, PROGRAM_FILL_WORK = 1000.0, 70.0, 3e-4
