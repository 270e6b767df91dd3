# Greedy and steepest descent from OR-Tools' set_cover. Needs the extra `ortools`.
author: OR-Tools
_target_: iga.methods.peers.ortools.OrTools
rounds: 300                   # if there is no budget
