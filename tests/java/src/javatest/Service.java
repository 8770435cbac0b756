package javatest;

import java.io.FileDescriptor;
import java.io.PrintWriter;
import java.util.concurrent.CountDownLatch;

import android.os.RemoteException;
import android.os.ServiceManager;
import com.android.internal.os.BinderInternal;

/** A JVM for ProcessTest. Its arguments are how it is to end, and the name of a peer that calls it meanwhile. */
public final class Service extends Partner {
    private final CountDownLatch busy = new CountDownLatch(100);
    private final String ending;

    private Service(String ending) {
        this.ending = ending;
    }

    public static void main(String[] arguments) throws InterruptedException, RemoteException {
        Service service = new Service(arguments[0]);
        ServiceManager.addService("service", service);
        IPeer.Stub.asInterface(ServiceManager.waitForService(arguments[1])).callForEver(service);
        service.busy.await();
        if ("exit".equals(service.ending)) {
            System.exit(0);
        } else if (!"return".equals(service.ending)) {
            BinderInternal.joinThreadPool();
        }
    }

    @Override
    public int[] identify() {
        if (busy.getCount() == 0 && "exit-in-handler".equals(ending)) {
            System.exit(0);
        }
        busy.countDown();
        return super.identify();
    }

    @Override
    protected void dump(FileDescriptor fd, PrintWriter out, String[] args) {
        out.print("dumped " + String.join(" ", args));
    }
}
