package demo;

import android.os.RemoteException;
import android.os.ServiceManager;
import android.os.ServiceSpecificException;

/** Finds the calculator and calls it. It cannot tell whether the service is written in C++ or in Java. */
public final class CalculatorClient {
    private CalculatorClient() {
    }

    public static void main(String[] arguments) throws RemoteException {
        ICalculator calculator = ICalculator.Stub.asInterface(ServiceManager.waitForService("calculator"));
        System.out.println("add(2, 3) = " + calculator.add(2, 3));
        System.out.println("average({1, 2, 6}) = " + calculator.average(new double[] {1, 2, 6}));
        try {
            calculator.divide(1, 0);
        } catch (ServiceSpecificException error) {
            System.out.println("divide(1, 0) fails with error " + error.errorCode + ": " + error.getMessage());
        }
    }
}
