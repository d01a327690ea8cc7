"""The inner loops of animation; setup.py picks the instruction set by the name of this file."""

include "_loops.pxi"
