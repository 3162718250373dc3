clear
use_alt = 0;
A = [1 2;3 4];
if use_alt
  A = [5 6;7 8];
end
jordan(A)
