"""The server: JSON-RPC 2.0 on standard input and output.

Two processes serve. The parent (`supervisor`) alone reads and writes the client's lines, and loads
none of the mathematics. It hands each request to a child (`child`), which may hang, crash or be
killed at any moment without harm to the stream: the parent then answers with an error, and starts
another.
"""
