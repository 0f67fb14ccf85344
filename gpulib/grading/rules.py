"""The words and the imports with which an exercise notebook opens."""

GENERAL = """\
Run the cells below first: one installs gpulib if it is missing{setting_up}, and the next imports
it. No GPU is needed. Replace each stub with your answer, keeping its name, and run the `check`
under it. `show("name")` draws any exercise. An exercise earns all its points or none. Hand in this
notebook; the grader runs the same checks on fresh inputs. It reads what your cells say, so keep
every function that an answer needs in some cell."""

KERNELS = """\
In a kernel exercise your function receives buffers and a `DeviceGraph` in place of arrays and a
graph, and returns buffers. Integer buffers hold int32 unless you ask for another type. Mark a
kernel with `@kernel`, and start it on `n` threads with `name[n](...)`. You may also write
`@cuda.jit` kernels, with shared memory. Outside a kernel, `len(buffer)` is free, and
`buffer.item(i)` reads one cell back.

A graph `g` has `g.n` vertices and `g.m` edges, and edge `e` joins `g.src[e]` to `g.dst[e]`. The
neighbours of `v` fill `g.neighbors` from `g.offsets[v]` up to but excluding `g.offsets[v + 1]`, and
`g.edge_ids` holds the edge behind each. Pass these buffers to a kernel, and not `g` itself. These
rules apply:

- **Kernels do the work.** Each cell that the host looks at is a readback, and inputs must not be
  changed. Make buffers with `empty`, `zeros`, `full`, `arange` and `copy`, and write as many
  kernels as you like. A kernel has numbers, tuples, slices and `print`, but no lists.
- **Any order of threads must do.** Two threads may not both read and then write one cell without
  an atomic, unless the exercise says so. Other races are allowed if the answer stays right.
- **Cost is counted, never timed.** The counts are those of `gl.Trace()`, and include the launches
  made by `zeros` and by primitives. Shared memory adds to the depth, but not to the work. In a
  budget, `log(n)` is $\\lceil \\log_2 n \\rceil$, and at least 1. Unless the statement says
  otherwise, `n` and `m` count the graph's vertices and edges.
- **Ready answers earn nothing.** That means networkx, SciPy, and gpulib's algorithms other than
  those that the exercise lists. Primitives such as `scan` and `reduce` count as algorithms,
  although they are imported below."""

CUDA = """\
In a CUDA exercise you write one `@cuda.jit` kernel, and the checker launches it as
`name[blocks, threads](...)`, with many inputs and shapes. Arrays hold int32, and only the
results may be changed. With no GPU the checker runs your threads itself, in many orders. With one,
it also compiles the kernel and runs it there. Give `@cuda.jit` no signature, or Numba will look for
a GPU as soon as the cell runs. These rules apply:

- **No races.** If one thread writes a cell that another touches, then a barrier must come between
  them, or both must use atomics. Blocks cannot wait for each other.
- **Everyone takes part.** Every thread of a block must reach each `cuda.syncthreads()`, and every
  lane of a warp each shuffle or vote, with the mask `0xFFFFFFFF`. So do not return before them.
  The checker has no other masks, no `activemask` and no cooperative groups.
- **New memory is junk**, in shared arrays as well as in an output that is made by `device_array`.
  The size of a shared array is a number, or the name of a constant from outside the kernel.
- **Cost is counted, never timed.** *Work* counts accesses to global memory. *Depth* adds up, from
  barrier to barrier, the accesses, shuffles and votes of a block's slowest thread. In a budget,
  `log(x)` is $\\lceil \\log_2 x \\rceil$, and `n` is the length of the first array."""

STUDENT_ID = """\
# If your course gives each student inputs of their own, put your id between the quotes.
STUDENT_ID = \"\"\
"""

SETUP = """\
# ruff: noqa: F401
import numpy as np

import gpulib as gl
from gpulib import Graph
from gpulib.grading import check, score, show
from gpulib.primitives import compact, gather, radix_sort, reduce, scan, scatter
from gpulib.runtime import (
    arange,
    atomic_add,
    atomic_cas,
    atomic_max,
    atomic_min,
    copy,
    device,
    empty,
    full,
    kernel,
    zeros,
)"""

CUDA_SETUP = """\
# ruff: noqa: F401
import numpy as np
from numba import cuda, int32

from gpulib.grading import check, score, show"""
