"""Anyone's claimed answers are judged here: true, false, or refused where that cannot be told."""
