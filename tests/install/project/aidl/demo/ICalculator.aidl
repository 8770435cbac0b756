package demo;

interface ICalculator {
    int divide(int a, int b);
}
