package javatest;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import javax.management.ObjectName;

import org.junit.Test;

import android.os.Binder;
import android.os.BinderProxy;
import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.RemoteException;
import android.os.ServiceManager;

public class LifetimeTest extends Stage {
    private static final int MANY = 100_000;
    private static final int BATCH = 5_000;

    /** The JVM's own references come and go, with its threads for one. */
    private static final int SLACK = 100;

    @Test
    public void anObjectHasOneProxy() throws RemoteException {
        IBinder proxy = peer.makeObjects(1)[0];
        assertTrue(proxy instanceof BinderProxy);
        peer.keep(new IBinder[] {proxy});
        assertSame(proxy, peer.kept(0));
        assertSame(peer.asBinder(), ServiceManager.checkService(peerName));
    }

    @Test
    public void aCollectedProxyGetsASuccessor() throws Exception {
        peer.keep(peer.makeObjects(1));
        for (int i = 0; i < 5; i++) {
            WeakReference<IBinder> proxy = new WeakReference<>(peer.kept(0));
            collectUntil("the proxy is collected", () -> proxy.refersTo(null));
            assertTrue(peer.kept(0).pingBinder());
        }
    }

    @Test
    public void aBinderLivesWhileAnotherProcessHoldsItAndComesHomeAsItself() throws Exception {
        WeakReference<IBinder> sent = send(1).get(0);
        System.gc();
        assertSame(sent.get(), peer.kept(0));
        peer.dropKept();
        collectUntil("the binder is collected", () -> sent.refersTo(null));
    }

    @Test
    public void aBinderCanBeSentAgainAfterItsLastHolderLetGo() throws RemoteException {
        IBinder token = new Binder("token");
        for (int i = 0; i < 1000; i++) {
            assertEquals("token", peer.interfaceOf(token));
        }
    }

    @Test
    public void manyJavaObjectsLeaveNothingBehind() throws Exception {
        int before = countNativeReferences();
        List<WeakReference<IBinder>> sent = new ArrayList<>();
        while (sent.size() < MANY) {
            sent.addAll(send(BATCH));
        }
        System.gc();
        assertTrue(sent.stream().noneMatch(binder -> binder.refersTo(null)));
        assertTrue(countNativeReferences() > before + MANY - SLACK);

        peer.dropKept();
        collectUntil("all are collected", () -> sent.stream().allMatch(binder -> binder.refersTo(null)));
        assertTrue(countNativeReferences() < before + SLACK);
    }

    @Test
    public void manyCppObjectsLeaveNothingBehind() throws Exception {
        int before = countNativeReferences();
        List<IBinder> held = new ArrayList<>();
        while (held.size() < MANY) {
            held.addAll(List.of(peer.makeObjects(BATCH)));
        }
        System.gc();
        assertEquals(held.size(), peer.livingObjects());

        held.clear();
        collectUntil("all are destroyed", () -> peer.livingObjects() == 0);
        eventually("their references are gone", () -> countNativeReferences() < before + SLACK);
    }

    @Test
    public void aDeathReleasesWhatTheProcessHeld() throws Exception {
        WeakReference<IBinder> sent = send(1).get(0);
        stopPeer();
        collectUntil("the binder is collected", () -> sent.refersTo(null));
    }

    @Test
    public void eachLinkHearsOfADeathOnce() throws Exception {
        IBinder binder = peer.asBinder();
        Semaphore heard = new Semaphore(0);
        IBinder.DeathRecipient twice = heard::release;
        IBinder.DeathRecipient removed = () -> heard.release(100);
        binder.linkToDeath(removed, 0);
        binder.linkToDeath(twice, 0);
        binder.linkToDeath(twice, 0);
        assertTrue(binder.unlinkToDeath(removed, 0));
        assertThrows(NoSuchElementException.class, () -> binder.unlinkToDeath(removed, 0));

        stopPeer();
        assertTrue(heard.tryAcquire(2, PATIENCE_SECONDS, TimeUnit.SECONDS));
        assertEquals(0, heard.availablePermits());
        assertFalse(binder.isBinderAlive() || binder.pingBinder() || binder.unlinkToDeath(twice, 0));
        assertThrows(DeadObjectException.class, peer::livingObjects);
        assertThrows(DeadObjectException.class, () -> binder.linkToDeath(twice, 0));
    }

    @Test
    public void aLinkOutlastsACollectionAndThenLetsGo() throws Exception {
        CompletableFuture<WeakReference<IBinder>> died = new CompletableFuture<>();
        peer.makeObjects(1)[0].linkToDeath(new IBinder.DeathRecipient() {
            @Override
            public void binderDied() {
                died.cancel(false);
            }

            @Override
            public void binderDied(IBinder who) {
                died.complete(new WeakReference<>(who));
            }
        }, 0);
        System.gc();
        stopPeer();
        WeakReference<IBinder> proxy = died.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        collectUntil("the proxy is collected", () -> proxy.refersTo(null));
    }

    private List<WeakReference<IBinder>> send(int count) throws RemoteException {
        IBinder[] binders = new IBinder[count];
        Arrays.setAll(binders, i -> new Binder());
        peer.keep(binders);
        return Arrays.stream(binders).map(WeakReference::new).toList();
    }

    /** The global references, strong and weak, that native code holds. */
    private static int countNativeReferences() throws Exception {
        Object dump = ManagementFactory.getPlatformMBeanServer().invoke(
                new ObjectName("com.sun.management:type=DiagnosticCommand"), "threadPrint",
                new Object[] {new String[0]}, new String[] {String[].class.getName()});
        Matcher counts = Pattern.compile("JNI global refs: (\\d+), weak refs: (\\d+)").matcher(dump.toString());
        assertTrue(counts.find());
        return Integer.parseInt(counts.group(1)) + Integer.parseInt(counts.group(2));
    }
}
