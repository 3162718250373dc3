"""These thresholds and estimates pick the engine's routes. None of them changes a result.

Each was found on the hardware of docs/performance.md, by timing the routes on either side of it.
The comment says on what. `asv` has a benchmark for each kernel, and tests/released.py has cases on
both sides.
"""

# Products and the LU: `kernels.Steps` at n = 200 to 1000, against one dgemm.

CACHE_DEPTH = 128  # terms summed at once: a strip of the right factor then fills half of L1
CACHE_ROWS = 120  # rows of the left factor that stay in L2 meanwhile; every tile height divides it
LU_PANEL = 32  # rows whose triangles are inverted; more would cost more in the thin steps
LU_BLOCK = 96  # rows that are eliminated in one product
LOOK_AHEAD = 32  # most powers of A computed before the LU has seen them
STARTS_AT_ONCE = 6  # start vectors that share a product while the structure is unknown
FULL_PRODUCT_ROWS = 8  # vectors in a product with A: 1 costs 3 dgemms, 4 cost 1.3 and 12 cost 1.05
NARROW_STRIP_ROWS = 80  # from here A outgrows L1, and a copy in floats serves thin products
SPARSE_RATIO = 24  # a dense matrix multiplies as sparse if at most 1 entry in so many is nonzero
WINDOW_SPARE_COLUMNS = 8  # beyond a space's dimension; over GF(2) one window in 2^8 then fails
CHAIN_ROWS = 60  # rows of chains that share a product, and so their longest tail of zeros

# Packed fields: random and unipotent matrices over GF(2), GF(3), GF(4) and GF(256), to n = 16,000.

PACKED_ROWS = 64  # from here, a matrix or a polynomial is packed
PACKED_CACHE_ROWS = 960  # rows of bits, of which one line each stays in L2 during a product
PACKED_PANEL = 32  # rows that are reduced by row operations, and not by products
PACKED_LOOK_AHEAD = 512  # most vectors of one sequence before the elimination has seen them
# A long Krylov sequence that runs almost alone wastes each product, so a power of A moves it.
PACKED_SQUARINGS = 6  # that give this power
PACKED_LONE_ROWS = 8  # of bits, below which a sequence counts as alone
PACKED_ROWS_FOR_A_POWER = 6  # the power is made once such rows are one in so many of n
PACKED_THREADED_ROWS = 2000  # from here, a packed job starts threads
PACKED_THREAD_WORK = 4e9  # products of bits, from which one product is shared among them
PACKED_READING_ROWS = 24  # reading the right factor counts as so many more rows of that work

# Powers over a finite field: squarings against the Frobenius form, on random matrices to n = 256.

HUGE_POWER_ROWS = 16  # with fewer, a matrix is squared about as quickly as a polynomial
HUGE_POWER_BITS = 16  # of an exponent, whose squarings cost as much as a large matrix's form
HUGE_POWER_OVERHEAD = 5000  # over n: so many more bits pay for the work on each entry, in Python
HUGE_POWER_FACTORING = 8  # times the bits of q, over n: and so many for factoring a polynomial
SPARSE_POWER_RATIO = 32  # r(A) is applied to a vector if at most 1 entry in so many is nonzero
FEW_SEEN = 32  # dimensions, to which A is rather cut down if a side sees no more

# Rational functions of A, by products and solves (`_forms/quotients.py`).

LOW_DEGREE = 64  # of a denominator. Past it, what the sides do not see may swell the solves
DENSE_DIVISION_ROWS = 128  # up to here, a dense solve is as quick for a sparse A

# The planner's estimates (`_engine/costs.py`), in seconds. Only their ratios matter.

MULTIMODULAR_SECONDS = 1e-3  # for a dense solver's bookkeeping, before any arithmetic
DENSE_SECONDS = 1e-10  # times n^3, for the paper's steps modulo one prime
ENTRY_SECONDS = 2e-8  # times n^2, for the same steps' passes over the entries
PACKED_SECONDS = 2e-12  # times n^3, for those steps on each plane of bits
PACKED_ENTRY_SECONDS = 4e-9  # times n^2, for each plane
ROOMY_ROWS = 5000  # beyond, a dense solver's memory counts against it
USUAL_PRIMES = 8  # for some generators, while nothing better is known
SPARSE_SECONDS = 2e-3  # for one sparse LU or batch of sequences, before any arithmetic
SPARSE_ENTRY_SECONDS = 6e-7  # for each entry of a matrix that is eliminated
LU_SECONDS = 3e-9  # for each product in its LUs
CHAIN_ENTRY_SECONDS = 1.5e-7  # for each entry of the chains, were they dense
USUAL_FILL = 5  # products in an LU for each entry, until its order is known
USUAL_REPEATED = 30  # factors, until a prime has shown them
LANES_SECONDS = 2e-9  # for each entry of a sparse product, modulo a batch of sixteen primes
BITS_SECONDS = 4e-10  # the same over GF(2), where a byte holds the lanes
BIT_DEGREE_SECONDS = 3e-6  # for each degree of a recurrence over GF(2), in python-flint's gcds
ROOTS_IN_A_BATCH = 120  # one such batch carries a polynomial with about so many roots

# The planner's rules (`_engine/choice.py`): random digits, the staircase component, cliffs.py.

NULLSPACE_MOST_ROWS = 120  # beyond, the primes beat python-flint however long the entries are
NULLSPACE_ROWS = 28  # python-flint's own polynomial is quicker up to here, if it has few factors
NULLSPACE_FACTORS = 2  # with more, one pass of the primes is quicker than so many kernels
NULLSPACE_DEFECTIVE_ROWS = 4  # up to here its kernels are quicker whatever the polynomial is
NULLSPACE_BITS_BY_ROWS = 4  # and they are whenever an entry has this many times n^2 bits
NULLSPACE_SHORT_BITS = 512  # with shorter entries, no kernel of that solver takes long
CHARPOLY_ROWS = 64  # from here, it pays to leave out the generators of simple factors over GF(q)
REORDERED_COLUMNS = 64  # of one factor, up to which dense generators become ELIMINATION's
WORD_BITS = 64  # of the single prime; beyond, python-flint's integers are slow
ONE_PRIME_ROWS = 16  # up to here the bookkeeping for several primes costs more than the steps
ONE_PRIME_BITS = 32  # with longer entries one 64-bit prime is almost never enough

# Primes: the components of race.py at n = 30, 200, 500 and 1000.

SPLIT_PRIME_ROWS = 64  # from here, r forms over GF(p) beat one over a number field modulo p
THREADED_ROWS = 96  # below this, starting threads costs more than they save
SHORT_BATCH_ROWS = 640  # below this, batches are so short that the caller is one of the threads
TINY_ROWS = 32  # below this a prime costs less than an attempt at reconstruction
TINY_BATCH_PRIMES = 1024  # the most in one batch, for such a matrix
BATCH_PRIMES = 12  # the most in one batch, for any other
BATCH_BYTES = 1 << 28  # of sequences that one thread holds
OWN_FACTORING_DEGREE = 250  # from here, our own Zassenhaus beats python-flint's factoring,
OWN_FACTORING_LEAST_DEGREE = 80  # and from here, if the coefficients have two bits for each degree
PLAIN_EUCLID_BITS = 2048  # above this, the recursive half-gcd wins
# (least n^3 for each denominator, entries in the lattice). With m entries the primes must carry
# 1 + 1/m times the digits of the answer, not twice; but LLL's cost grows quickly with m.
LLL_ENTRIES = ((3e4, 3), (2e5, 6), (2e6, 10), (2e7, 14))
LATTICE_WEIGHT_WITH_WORKERS = 16  # workers make primes about so many times cheaper than lattices

# The exact chains: the same components, the fractions component, and cliffs.py.

WHOLE_AUDIT_ROWS = 8  # up to here python-flint's whole products beat setting up a kernel,
WHOLE_AUDIT_BITS = 512  # if a row has at most so many bits
MOST_NEEDLESS_BITS = 512  # powers of the denominator that a kernel may carry without cancelling
LONG_FACTOR_DEGREE = 48  # from here, a chain is a plain sequence whose sum is taken afterwards,
LONG_FACTOR_BITS = 100  # if the factor's coefficients are this long
STRETCH_STEPS = 64  # of such a sequence, which python-flint sums without a look at Ctrl-C
WIDE_PRODUCT_ROWS = 24  # from here, long entries multiply faster in limbs than in python-flint,
WIDE_PRODUCT_LIMBS = 100  # unless they are longer than this,
WIDE_PRODUCT_DOUBLES = 1 << 26  # or would fill more memory than this
STORE_OVERHEAD_BITS = 100  # storing an entry costs as much as multiplying this many bits of it
THREADED_AUDIT_ENTRIES = 100_000  # of P, from which threads share the pass over its digits
WAITING_BYTES = 1 << 25  # of P, up to which its words may be held twice
VECTORS_IN_A_PARCEL = 250  # that a worker sends at once: the client holds each parcel twice
INVERSE_CHAIN_LENGTH = 8  # from this mean length, left chains give P^-1 faster than inverting

# Sparse matrices: random graphs with 1.5 to 5 arcs a node, and diagonal matrices.

SPARSE_SOLVER_ROWS = 40  # from here, a sparse solver may be the quickest
SPARSE_SOLVER_RATIO = 16  # a matrix counts as sparse if at most one entry in this many is nonzero
PLAIN_PATIENCE = 30  # times the expected work of an LU, after which deflation takes over
SHORT_DENOMINATOR_BITS = 64  # up to which exact sparse chains carry its powers along
DIRECT_SUM_ROWS = 128  # from here, it pays to look whether a matrix falls into parts
SPARSE_LATTICES = 128  # once no more vectors than this are unknown, LLL may find them
DENSE_PRODUCT_RATIO = 8  # a product by python-flint may take this many times the multiplications
INTERPOLATED_ROWS = 8  # from here, a matrix with parameters may be evaluated on a grid
INTERPOLATED_BASIS_ROWS = 16  # from here, so is the basis of a dense matrix's primary component
ELIMINATED_ENTRIES = 4  # in a row, up to which elimination on formulas suits linear factors
MODULAR_RESULTANT_DEGREES = 150  # the product of two degrees, from which a resultant takes primes
SMALL_COMPONENT = 48  # nodes up to which python-flint's polynomial beats Wiedemann's sequences

# `numeric`: random digits, queues and planted matrices of 10 to 200 rows.

EXACT_POWER_BITS = 1000  # up to which a whole power is quicker in integers than in balls
DIRECT_BALL_BITS = 4096  # beyond, products cancel so much that the form is the better route
WHOLE_EXPONENTIAL_WORK = 1e8  # n^3 bits, beyond which one call of Arb's keeps Ctrl-C waiting
ROWS_FOR_A_DIRECT_VALUE = 10  # the form costs about as much as one exponential for so many rows

# Numbers at several roots: the eigenvalues of random matrices of 3 to 12 rows.

QUICK_COMPOSITUM = 16  # the degree up to which their one field is built in milliseconds

# Pencils: random oblong ones of 20 to 100 rows.

LONG_ROW_BITS = 256  # beyond, the relations among rows are found modulo primes

# Responsiveness, in multiplications: about 1 ms and 50 ms.

POLL_WORK = 10_000_000  # between two looks at Ctrl-C
WORK_BETWEEN_REPORTS = 1e9  # between two reports of progress
