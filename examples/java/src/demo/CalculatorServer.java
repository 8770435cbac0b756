package demo;

import java.util.Arrays;

import android.os.Binder;
import android.os.ServiceManager;
import android.os.ServiceSpecificException;

/** Implements the stub that Android's compiler made from ICalculator.aidl, and serves it. */
public final class CalculatorServer extends ICalculator.Stub {
    public static void main(String[] arguments) {
        ServiceManager.addService("calculator", new CalculatorServer());
        Binder.joinThreadPool();
    }

    @Override
    public long add(int a, int b) {
        return (long) a + b;
    }

    @Override
    public int divide(int a, int b) {
        if (b == 0) {
            throw new ServiceSpecificException(DIVISION_BY_ZERO, "division by zero");
        }
        if (a == Integer.MIN_VALUE && b == -1) {
            throw new ServiceSpecificException(OUT_OF_RANGE, "the result is too large");
        }
        return a / b;
    }

    @Override
    public double average(double[] values) {
        return Arrays.stream(values).average().orElseThrow(() -> new IllegalArgumentException("there are no values"));
    }
}
