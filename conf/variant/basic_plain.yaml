# Basic, with narrow fixed weight ranges.
author: Aickelin (2002)
defaults: [basic, part/plain_reading@_here_, _self_]
