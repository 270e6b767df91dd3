# The mixed-integer solver HiGHS. With no budget, it runs until it has a proof.
author: HiGHS
_target_: iga.methods.peers.highs.Highs
