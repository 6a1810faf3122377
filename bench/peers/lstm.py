"""One step of a 64-cell LSTM as an ONNX graph in singles. Its weights are random, since only its time is wanted.

Usage: lstm.py FILE INPUTS OUTPUTS
"""

import sys

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

CELLS, GATES = 64, 4
path, inputs, outputs = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
random = np.random.default_rng(0)
shapes = {"W": (1, GATES * CELLS, inputs), "R": (1, GATES * CELLS, CELLS), "B": (1, 2 * GATES * CELLS), "head": (CELLS, outputs)}
weights = [numpy_helper.from_array(random.normal(0, 0.1, shape).astype(np.float32), name) for name, shape in shapes.items()]


def tensors(**widths):
    return [helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, 1, width]) for name, width in widths.items()]


nodes = [
    helper.make_node("LSTM", ["x", "W", "R", "B", "", "h", "c"], ["", "next_h", "next_c"], hidden_size=CELLS),
    helper.make_node("MatMul", ["next_h", "head"], ["y"]),
]
graph = helper.make_graph(nodes, "lstm", tensors(x=inputs, h=CELLS, c=CELLS), tensors(y=outputs, next_h=CELLS, next_c=CELLS), weights)
onnx.save(helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)]), path)
