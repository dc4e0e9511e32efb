"""Small helps for sentences that people read."""


def counted(count: int, one: str, several: str = "") -> str:
    """ "1 region", "1,200 regions"."""
    return f"{count:,} {one if count == 1 else several or f'{one}s'}"
