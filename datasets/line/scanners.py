"""The simulated scanners of both line readers. Rules and neighbouring lines are added before, as clutter."""

from datasets.render.scanner import NEVER, Risk, Scanner, always

CLEAN = Scanner(
    photocopy=NEVER, tremor=NEVER, fading=NEVER, dead_dots=NEVER, rules=NEVER,
    pallor=always(0, 0.25), outline=Risk(0.055, 1, 3.4), picture=Risk(0.03, 0.04, 0.14), stains=NEVER,
    seal=Risk(0.025, 0.15, 0.55), band=Risk(0.065, 0.55, 0.9), negative=Risk(0.008),
    aliasing=Risk(0.05), blur=Risk(0.4, 0.2, 0.4), shake=NEVER, sharpening=NEVER, gamma=Risk(0.2, 0.7, 1.3),
    grain=NEVER, bilevel=Risk(0.1, 0.25, 0.45), lighting=NEVER, dimness=Risk(0.25, 0, 0.15),
    jpeg=Risk(0.4, 45, 92), coarse_zoom=0.66,
)  # fmt: skip
ROUGH = CLEAN._replace(
    photocopy=Risk(0.18, 0.7, 1.3), fading=Risk(0.3, 0.15, 0.22), dead_dots=Risk(0.03, 1.3, 1.3),
    pallor=always(0, 0.5), stains=Risk(0.06, 0.02, 0.25), blur=always(0.2, 0.9), shake=Risk(0.06, 2.6, 4),
    sharpening=Risk(0.3, 0.3, 1.5), grain=always(0, 0.045), lighting=always(0, 0.07), dimness=always(0.02, 0.65),
)  # fmt: skip
