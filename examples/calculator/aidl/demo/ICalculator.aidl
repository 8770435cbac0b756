package demo;

interface ICalculator {
    const int DIVISION_BY_ZERO = 1;
    const int OUT_OF_RANGE = 2;

    long add(int a, int b);
    int divide(int a, int b);
    double average(in double[] values);
}
