"""Draw mass against tension in D = 5, and the spiral magnified about the merger point."""

import sys

import blackstring
import matplotlib.pyplot as plt
import numpy as np

table = blackstring.branch(dim=5, to_lambda=1000, digits=7).table()
tension, mass, lam = (np.array(table[name]) for name in ("tension", "mass", "lambda"))
end = blackstring.merger(dim=5, digits=7)

figure, (whole, near) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
whole.plot(tension, mass, ".-")
whole.set(xlabel="n / n₀", ylabel="M / M₀")
near.plot(tension[lam > 10] - float(end.tension), mass[lam > 10] - float(end.mass), ".-")
near.set(xlabel="(n - n*) / n₀", ylabel="(M - M*) / M₀")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "spiral.png")
