"""Which variants must be marked as not the paper's, wherever they are shown."""


def is_ours(variant: str) -> bool:
    return variant in ("iga_plus", "partition") or variant.startswith("plus_")
