package javatest;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.IntStream;

import org.junit.After;
import org.junit.Before;
import org.junit.Test;

import android.os.BadParcelableException;
import android.os.Binder;
import android.os.IBinder;
import android.os.Parcel;
import android.os.RemoteException;
import android.os.ServiceSpecificException;
import android.os.TransactionTooLargeException;

public class CallsTest extends Stage {
    private final Logger log = Logger.getLogger("binderpp");
    private final BlockingQueue<LogRecord> logged = new LinkedBlockingQueue<>();
    private final Partner ours = new Partner();
    private IPartner theirs;

    @Before
    public void connect() throws RemoteException {
        theirs = peer.partner();
        log.setFilter(line -> !logged.add(line));
    }

    @After
    public void nothingElseWasLogged() {
        assertNull(logged.poll());
    }

    @Test
    public void nestedCallsRunOnTheWaitingThread() throws RemoteException {
        assertEquals(100, theirs.bounce(ours, 100));
        assertEquals(Set.of(Thread.currentThread()), ours.threads);
    }

    @Test
    public void onewayCallsKeepTheirOrderAndArriveOnPoolThreads() throws Exception {
        int[] numbers = IntStream.range(0, 500).toArray();
        for (int number : numbers) {
            theirs.post(number);
        }
        peer.postTo(ours, numbers.length);
        eventually("all have run", () -> theirs.posted().length + ours.posted().length == 2 * numbers.length);
        assertArrayEquals(numbers, theirs.posted());
        assertArrayEquals(numbers, ours.posted());
        for (Thread thread : ours.threads) {
            assertTrue(thread.getName(), thread.isDaemon() && thread.getName().startsWith("binder:"));
            assertNotNull(thread.getContextClassLoader());
        }
    }

    @Test
    public void eachSideKnowsWhoCalls() throws Exception {
        int us = (int) ProcessHandle.current().pid();
        int them = (int) peerProcess.pid();
        int uid = (Integer) Files.getAttribute(Path.of("/proc/self"), "unix:uid");
        assertArrayEquals(new int[] {us, uid, them, us}, theirs.identify());
        assertArrayEquals(new int[] {them, uid, us, them}, peer.identityAt(ours));
        assertEquals(us, Binder.getCallingPid());
    }

    @Test
    public void eachExceptionOfCppIsThrownInJava() {
        Partner.EXCEPTIONS.forEach((code, expected) ->
                assertEquals(expected.toString(), assertThrows(Exception.class, () -> theirs.raise(code)).toString()));
        assertEquals(42, assertThrows(ServiceSpecificException.class, () -> theirs.raise(-8)).errorCode);
        assertEquals(RuntimeException.class, assertThrows(Exception.class, () -> theirs.raise(-9)).getClass());
        assertEquals(RemoteException.class, assertThrows(Exception.class, () -> theirs.raise(0)).getClass());
    }

    @Test
    public void eachExceptionOfJavaReachesCppAsItsCode() throws RemoteException {
        for (int code : Partner.EXCEPTIONS.keySet()) {
            assertEquals(code + (code == -8 ? " 42 " : " 0 ") + Partner.MESSAGE, peer.outcomeOfRaise(ours, code));
        }
    }

    @Test
    public void anyOtherExceptionIsAnErrorForTheCallerAndALineInTheLog() throws RemoteException {
        assertEquals("UNKNOWN_ERROR", peer.outcomeOfRaise(ours, 0));
        assertEquals(ArithmeticException.class, logged.remove().getThrown().getClass());

        IPartner bottomless = new Partner() {
            @Override
            public void raise(int code) {
                raise(code);
            }
        };
        assertEquals("UNKNOWN_ERROR", peer.outcomeOfRaise(bottomless, 0));
        assertEquals(StackOverflowError.class, logged.remove().getThrown().getClass());
    }

    @Test
    public void anExceptionInAOnewayCallIsLogged() throws Exception {
        RuntimeException thrown = new IllegalStateException();
        peer.postTo(new Partner() {
            @Override
            public void post(int number) {
                throw thrown;
            }
        }, 1);
        assertSame(thrown, logged.poll(PATIENCE_SECONDS, TimeUnit.SECONDS).getThrown());
    }

    @Test
    public void aCallThatIsTooLargeSaysSoAndHarmsNothing() throws RemoteException {
        ITypes types = peer.types();
        Exception refusal = assertThrows(TransactionTooLargeException.class, () -> types.maybeInts(new int[300_000]));
        assertTrue(refusal.getMessage(), refusal.getMessage().contains("1040384"));
        assertEquals(2, types.nextInt(1));
    }

    @Test
    public void aWrongInterfaceOrMethodIsAnError() throws RemoteException {
        assertThrows(RemoteException.class, () -> ITypes.Stub.asInterface(theirs.asBinder()).nextBoolean(true));
        Binder types = new Types();
        IPartner disguised = new IPartner.Default() {
            @Override
            public IBinder asBinder() {
                return types;
            }
        };
        assertTrue(peer.outcomeOfRaise(disguised, -3).startsWith("-1 0 the call is not for the interface"));

        Parcel reply = Parcel.obtain();
        assertFalse(theirs.asBinder().transact(IBinder.LAST_CALL_TRANSACTION - 100, Parcel.obtain(), reply, 0));
        assertTrue(assertThrows(BadParcelableException.class, reply::readException).getMessage().contains("no such"));
    }

    @Test
    public void bindersDescribeThemselves() throws Exception {
        assertEquals("javatest.IPartner", theirs.asBinder().getInterfaceDescriptor());
        assertEquals("javatest.IPartner", peer.interfaceOf(ours));
        assertNull(peer.makeObjects(1)[0].getInterfaceDescriptor());
        assertTrue(theirs.asBinder().pingBinder());
    }
}
