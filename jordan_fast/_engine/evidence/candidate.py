"""A solver offers a candidate in answer to an inquiry."""

from jordan_fast._proof.candidate import Candidate
from jordan_fast._proof.candidate import Question as Inquiry

__all__ = ["Candidate", "Inquiry"]
