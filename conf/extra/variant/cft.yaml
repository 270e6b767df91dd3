# pycft, a later implementation of CFT, with its defaults. Needs the extra `cft`.
author: Caprara, Fischetti and Toth (1999), as pycft implements it
_target_: iga.methods.peers.cft.Cft
