package javatest;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.ref.WeakReference;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;

import org.junit.Test;

import android.os.Binder;
import android.os.BinderProxy;
import android.os.IBinder;
import android.os.IServiceManager;
import android.os.ParcelFileDescriptor;
import android.os.RemoteException;
import android.os.ServiceManager;
import android.os.ServiceManagerNative;
import com.android.internal.os.BinderInternal;

public class ProcessTest extends Stage {
    @Test
    public void theManagerIsHandleZeroAsAProxy() throws RemoteException {
        IBinder handle = BinderInternal.getContextObject();
        assertTrue(handle instanceof BinderProxy);
        assertSame(handle, BinderInternal.getContextObject());
        assertEquals(IServiceManager.DESCRIPTOR, handle.getInterfaceDescriptor());
        assertSame(peer.asBinder(), ServiceManagerNative.asInterface(handle).getService(peerName));
    }

    @Test
    public void servicesAreAddedFoundAndListed() {
        IBinder service = new Binder();
        assertNull(ServiceManager.getService("added"));
        ServiceManager.addService("added", service);
        assertSame(service, ServiceManager.checkService("added"));
        assertTrue(List.of(ServiceManager.listServices()).containsAll(List.of("added", peerName)));
        assertFalse(ServiceManager.isDeclared("added"));
        assertThrows(IllegalArgumentException.class, () -> ServiceManager.addService("no spaces", service));
    }

    @Test
    public void servicesOutliveTheManager() throws Exception {
        IBinder service = new Binder();
        ServiceManager.addService("lasting", service);
        for (int restarts = 0; restarts < 2; restarts++) {
            stopManager();
            eventually("no manager is found", () -> BinderInternal.getContextObject() == null);
            if (restarts == 0) {
                Exception absent = assertThrows(IllegalStateException.class, ServiceManager::listServices);
                assertTrue(absent.getMessage().contains("start binderpp-servicemanager"));
            }
            startManager();
            eventually("the service is back", () -> ServiceManager.checkService("lasting") == service);
        }
    }

    @Test
    public void aReplacedServiceIsLetGoAndDoesNotComeBack() throws Exception {
        WeakReference<IBinder> replaced = addNewService("contested");
        Process successor = start("java-test-peer", "contested");
        try {
            collectUntil("the replaced service is collected", () -> replaced.refersTo(null));
        } finally {
            successor.destroyForcibly().waitFor();
        }
        stopManager();
        startManager();
        addNewService("witness"); // It returns after the others have been renewed.
        assertNull(ServiceManager.checkService("contested"));
    }

    @Test
    public void theJvmEndsCleanlyWithCallsInFlight() throws Exception {
        for (String ending : List.of("return", "exit", "exit-in-handler")) {
            assertEndsQuietly(startJvm(ending), 0);
        }
    }

    @Test
    public void oneJvmDumpsAnotherWhichEndsCleanlyOnASignal() throws Exception {
        Process jvm = startJvm("signal");
        eventually("it has registered", () -> {
            IBinder found = ServiceManager.checkService("service");
            return found != null && found.pingBinder();
        });
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        ServiceManager.checkService("service").dump(pipe[1].getFileDescriptor(), new String[] {"a", "b"});
        pipe[1].close();
        try (BufferedReader in = new BufferedReader(new InputStreamReader(
                new ParcelFileDescriptor.AutoCloseInputStream(pipe[0]), StandardCharsets.UTF_8))) {
            assertEquals("dumped a b", in.readLine());
        }
        jvm.toHandle().destroy();
        assertEndsQuietly(jvm, 128 + 15);
    }

    private static WeakReference<IBinder> addNewService(String name) {
        IBinder service = new Binder();
        ServiceManager.addService(name, service);
        return new WeakReference<>(service);
    }

    private Process startJvm(String ending) throws IOException {
        return new ProcessBuilder(System.getProperty("java.home") + "/bin/java", "-Xcheck:jni",
                "-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path"), Service.class.getName(),
                ending, peerName).redirectErrorStream(true).start();
    }

    private static void assertEndsQuietly(Process jvm, int status) throws Exception {
        try {
            assertTrue("the JVM hangs", jvm.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS));
            assertEquals("", new String(jvm.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
            assertEquals(status, jvm.exitValue());
        } finally {
            jvm.destroyForcibly();
        }
    }
}
