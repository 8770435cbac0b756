package javatest;

import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

import org.junit.After;
import org.junit.AfterClass;
import org.junit.Before;
import org.junit.BeforeClass;

import android.os.ServiceManager;
import com.android.internal.os.BinderInternal;

/** Gives each class of tests a service manager, and each test a C++ process of its own. */
public abstract class Stage {
    /** It only tells a hang from a slow machine. */
    static final long PATIENCE_SECONDS = 120;

    private static Process manager;
    private static int started;

    String peerName;
    Process peerProcess;
    IPeer peer;

    @BeforeClass
    public static void startManager() throws Exception {
        manager = start("binderpp-servicemanager");
        eventually("the manager answers", () -> BinderInternal.getContextObject() != null);
    }

    @AfterClass
    public static void stopManager() throws InterruptedException {
        manager.destroyForcibly().waitFor();
    }

    @Before
    public void startPeer() throws Exception {
        peerName = "peer" + ++started;
        peerProcess = start("java-test-peer", peerName);
        peer = IPeer.Stub.asInterface(ServiceManager.waitForService(peerName));
    }

    @After
    public void stopPeer() throws InterruptedException {
        peerProcess.destroyForcibly().waitFor();
    }

    static Process start(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(System.getProperty("javatest.bin") + "/" + program));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    }

    /** For states that announce no event. */
    static void eventually(String what, Callable<Boolean> holds) throws Exception {
        long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (!holds.call()) {
            assertTrue("gave up waiting until " + what, System.nanoTime() < end);
            Thread.sleep(10);
        }
    }

    static void collectUntil(String what, Callable<Boolean> holds) throws Exception {
        eventually(what, () -> {
            System.gc();
            return holds.call();
        });
    }
}
