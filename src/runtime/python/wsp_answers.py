"""From a request's bytes to the scheme's batch, and from its answer to the reply."""

from wsp_messages import Refusal

NO_PARTNER = -1


def is_masked_array(value):
    return hasattr(value, "mask") and hasattr(value, "filled")


class Numbers:
    """One array of an answer, in float64. A masked partner is none, and any other masked value is NaN."""

    def __init__(self, np, name, value):
        self.np, self.name = np, name
        self.has_masked = False
        self.array = self.converted(value)

    def converted(self, value):
        if isinstance(value, (list, tuple)) and not {int, float}.issuperset(map(type, value)):
            # NumPy would drop the masks of the rows.
            value = [self.converted(item) if hasattr(item, "__len__") else item for item in value]
        elif hasattr(value, "detach"):  # A PyTorch tensor.
            value = value.detach().cpu().double().numpy()
        try:
            array = self.np.asarray(value)
        except ValueError:
            raise Refusal(f"allocate returned rows of different lengths in {self.name}.") from None
        if array.dtype.kind not in "fiu":
            raise Refusal(f"allocate returned {self.name} with the dtype {array.dtype}: it must hold real numbers.")
        array = array.astype("<f8")
        if is_masked_array(value) and self.np.any(value.mask):
            self.has_masked = True
            array = self.np.where(value.mask, NO_PARTNER if self.name == "partner" else self.np.nan, array)
        return array


def answer(np, allocate, header, contents):
    batch = {name: np.array(text) for name, text in header["texts"].items()}
    for array, content in zip(header["arrays"], contents):
        batch[array["name"]] = np.frombuffer(content, array["dtype"]).reshape(array["shape"])
    result = allocate(batch)
    if not hasattr(result, "keys"):
        raise Refusal(f"allocate returned a {type(result).__name__}: it must return a dict of arrays.")
    wanted = [Numbers(np, name, result[name]) for name in header["wanted"] if name in result]
    reply = {
        "givenNames": [str(name) for name in result.keys()],
        "maskedNames": [each.name for each in wanted if each.has_masked],
        "arrays": [{"name": each.name, "shape": each.array.shape, "bytes": each.array.nbytes} for each in wanted],
    }
    return reply, [each.array.tobytes() for each in wanted]
