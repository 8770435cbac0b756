package t;

enum Small { ONE = 1, MINUS_TWO = -2, UNO = ONE }
