import gc
import os
import subprocess
import sys

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# Tracing makes many short-lived objects, and collecting them this rarely saves a tenth of the time.
gc.set_threshold(500_000, 50, 100)

# Compiling takes nearly all of the suite's time, and a sixth as long with these. To test the code that users
# get instead, set XLA_FLAGS, even to nothing. XLA aborts on a flag that it does not know, hence the trial.
QUICK = (
    "--xla_backend_optimization_level=0 --xla_cpu_use_fusion_emitters=false --xla_cpu_parallel_codegen_split_count=1 "
    "--xla_llvm_disable_expensive_passes=true --xla_llvm_enable_alias_scope_metadata=false"
)
os.environ.setdefault("JAX_INCLUDE_FULL_TRACEBACKS_IN_LOCATIONS", "0")
if "XLA_FLAGS" not in os.environ:
    trial = [sys.executable, "-c", "import jax; jax.numpy.ones(1) + 1"]
    known = subprocess.run(trial, env=os.environ | {"XLA_FLAGS": QUICK}, capture_output=True).returncode == 0
    os.environ["XLA_FLAGS"] = QUICK if known else ""

# The tests leave the user's cache alone, and those of the cache name a folder of their own.
os.environ["JAXFLOW_CACHE_DIR"] = "off"
