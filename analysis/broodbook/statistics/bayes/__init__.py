"""What the Bayesian methods share. Only this folder and the models import JAX.

These models are small, so they run fastest with each loop compiled as one function, on the thread that calls it.
JAX takes those settings only from the environment, before it starts. A program that has already imported JAX, or has
set them itself, keeps its own.
"""

import os
import sys

if "jax" not in sys.modules:
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "1")  # as JAX does, which a kept program runs without
    os.environ.setdefault("JAX_CPU_ENABLE_ASYNC_DISPATCH", "false")
    os.environ.setdefault("XLA_FLAGS", "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=100000000")
