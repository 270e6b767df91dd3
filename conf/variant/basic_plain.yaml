# Basic, with narrow fixed weight ranges.
defaults: [basic, part/plain_reading@_here_, _self_]
