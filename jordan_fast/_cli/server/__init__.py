"""This package serves JSON-RPC 2.0 on standard input and output."""
