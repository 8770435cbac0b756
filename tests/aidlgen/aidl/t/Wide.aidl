package t;

@Backing(type="long")
enum Wide { ZERO, ONE, LOWEST = 0x8000000000000000L }
