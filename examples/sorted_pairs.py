"""A scheme in NumPy: the weakest primary takes the strongest secondary, and θ follows the two QoS."""

import numpy as np


def allocate(batch):
    count = min(batch["primary_count"], batch["secondary_count"])
    primaries = np.argsort(-batch["primary_gain_db"])[:, :count]  # The strongest ones, strongest first
    secondaries = np.argsort(-batch["secondary_gain_db"])[:, :count]
    partner = np.full(batch["primary_gain_db"].shape, -1)
    np.put_along_axis(partner, primaries, secondaries[:, ::-1], axis=1)
    secondary_gain_db = np.take_along_axis(batch["secondary_gain_db"], partner, axis=1)
    secondary_qos = np.take_along_axis(batch["secondary_qos"], partner, axis=1)

    theta = batch["primary_qos"] / (batch["primary_qos"] + secondary_qos)
    snr_db = 10 * np.log10(2 ** (batch["primary_qos"] + secondary_qos) - 1)  # Eqs. (8) and (9), equal for both links
    needed_db = snr_db + batch["fade_margin_db"] - batch["gain_offset_db"]
    primary_dbm = np.maximum(needed_db + batch["noise_dbm"] - batch["primary_gain_db"], batch["min_power_dbm"])
    secondary_dbm = np.maximum(needed_db + batch["secondary_noise_dbm"] - secondary_gain_db, batch["min_power_dbm"])
    partner[np.maximum(primary_dbm, secondary_dbm) > batch["max_power_dbm"]] = -1
    return {"partner": partner, "theta": theta, "primary_power_dbm": primary_dbm, "secondary_power_dbm": secondary_dbm}
