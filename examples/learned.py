"""A learned scheme in scikit-learn: a small neural network predicts a pair's θ from its two gains.

    npx wsp drops --preset calibrated -p trials=5000 -p seed=2 -p sampling=deep-fades --out train.npz
    python examples/learned.py train.npz
    npx wsp report fig3 -p "schemes=newton-exact,newton,./examples/learned.py"

The seed of the training set is not the figure's, so the model is tested on networks that it has not seen.
"""

import functools
import pickle
import sys
from pathlib import Path

import numpy as np
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from exact import best_partners, least_powers_dbm

MODEL_FILE = Path(__file__).with_suffix(".pkl")


def pair_features(batch):
    """T × M × N × 2: the two gains of every possible pair."""
    gains_db = np.broadcast_arrays(batch["primary_gain_db"][:, :, None], batch["secondary_gain_db"][:, None, :])
    return np.stack(gains_db, axis=-1)


def train(path):
    data = np.load(path)
    network, primary = np.nonzero(data["partner"] >= 0)
    features = pair_features(data)[network, primary, data["partner"][network, primary]]
    model = make_pipeline(StandardScaler(), MLPRegressor(hidden_layer_sizes=(32, 32), random_state=0))
    model.fit(features, 100 * data["theta"][network, primary])
    MODEL_FILE.write_bytes(pickle.dumps(model))
    print(f"Trained on {len(features)} pairs, and wrote {MODEL_FILE}")


@functools.cache
def trained_model():
    return pickle.loads(MODEL_FILE.read_bytes())


def allocate(batch):
    thetas = batch["thetas"]
    features = pair_features(batch)
    predicted = trained_model().predict(features.reshape(-1, 2)).reshape(features.shape[:3]) / 100
    level = np.clip(np.rint(predicted / batch["theta_step"]).astype(int) - 1, 0, len(thetas) - 1)

    network, primary, secondary = np.indices(level.shape)
    theta = thetas[level]
    primary_dbm = least_powers_dbm(batch, "primary", thetas)[network, primary, level]
    secondary_dbm = least_powers_dbm(batch, "secondary", 1 - thetas)[network, secondary, level]
    primary_mw = batch["primary_weight"][:, :, None] * theta * 10 ** (primary_dbm / 10)
    secondary_mw = batch["secondary_weight"][:, None, :] * (1 - theta) * 10 ** (secondary_dbm / 10)
    partner = best_partners(primary_mw + secondary_mw)

    def of_partner(values):
        return np.take_along_axis(values, partner[:, :, None], axis=2)[:, :, 0]

    return {
        "partner": partner,
        "theta": of_partner(theta),
        "primary_power_dbm": of_partner(primary_dbm),
        "secondary_power_dbm": of_partner(secondary_dbm),
    }


if __name__ == "__main__":
    train(sys.argv[1])
