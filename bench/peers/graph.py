"""A Gaussian process with the Matérn 5/2 covariance as an ONNX graph, in doubles, with every constant folded ahead of time."""

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper


def save_graph(path, points, lengths, variance, noise, weights, inverse_factor):
    scale = np.sqrt(5) / lengths
    scaled = points * scale
    constants = {
        "scale": scale,
        "cross": -2 * scaled.T,
        "norms": (scaled**2).sum(axis=1),
        "zero": 0,
        "one": 1,
        "third": 1 / 3,
        "weights": variance * weights[:, None],
        "whitening": variance * inverse_factor.T,
        "prior": variance + noise,
    }
    nodes = []

    def node(operator, *inputs, output=None, **attributes):
        output = output or f"value{len(nodes)}"
        nodes.append(helper.make_node(operator, inputs, [output], **attributes))
        return output

    x = node("Mul", "x", "scale")
    squared = node("Add", node("Add", node("MatMul", x, "cross"), "norms"), node("ReduceSumSquare", x, axes=[1]))
    distance = node("Sqrt", node("Max", squared, "zero"))
    polynomial = node("Add", node("Add", node("Mul", squared, "third"), distance), "one")
    correlations = node("Mul", polynomial, node("Exp", node("Neg", distance)))
    node("MatMul", correlations, "weights", output="mean")
    explained = node("ReduceSumSquare", node("MatMul", correlations, "whitening"), axes=[1])
    node("Sqrt", node("Sub", "prior", explained), output="deviation")

    def tensor(name, width):
        return helper.make_tensor_value_info(name, TensorProto.DOUBLE, [1, width])

    initializers = [numpy_helper.from_array(np.asarray(value, dtype=np.float64), name) for name, value in constants.items()]
    graph = helper.make_graph(nodes, "matern52", [tensor("x", len(lengths))], [tensor("mean", 1), tensor("deviation", 1)], initializers)
    onnx.save(helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)]), str(path))
