"""How kernels are compiled with Numba, and how their machine code is kept between runs."""
