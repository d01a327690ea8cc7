"""The loops of two_bone and aim; setup.py picks the instruction set by the name of this file."""

include "_kernels.pxi"
