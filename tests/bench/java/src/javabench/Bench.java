package javabench;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;

import android.os.ServiceManager;

/**
 * Times an echo of 64 bytes between two JVMs, through generated stubs and through the JDK's Unix-domain socket, in
 * interleaved rounds. It prints one JSON object, for scripts/bench.
 */
public final class Bench {
    private static final int BYTES = 64;
    private static final int CALLS = 10_000;
    private static final int WARM_UP_ROUNDS = 10;
    private static final int ROUNDS = 10;

    private Bench() {
    }

    public static void main(String[] arguments) throws Exception {
        if (arguments.length == 1) {
            serve(Path.of(arguments[0]));
            return;
        }
        Path folder = Files.createTempDirectory("binderpp-bench");
        Path path = folder.resolve("socket");
        try (ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            listener.bind(UnixDomainSocketAddress.of(path));
            new ProcessBuilder(System.getProperty("java.home") + "/bin/java", "-cp",
                    System.getProperty("java.class.path"), Bench.class.getName(), path.toString()).inheritIO().start();
            try (SocketChannel socket = listener.accept()) {
                compare(IEcho.Stub.asInterface(ServiceManager.getService("echo")), socket);
            }
        } finally {
            Files.deleteIfExists(path);
            Files.delete(folder);
        }
    }

    /** Serves both ways until the socket closes. */
    private static void serve(Path path) throws IOException {
        ServiceManager.addService("echo", new IEcho.Stub() {
            @Override
            public byte[] echo(byte[] payload) {
                return payload;
            }
        });
        try (SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(path))) {
            ByteBuffer buffer = ByteBuffer.allocateDirect(BYTES);
            while (receive(socket, buffer)) {
                socket.write(buffer);
            }
        }
    }

    private static boolean receive(SocketChannel socket, ByteBuffer buffer) throws IOException {
        buffer.clear();
        while (buffer.hasRemaining()) {
            if (socket.read(buffer) < 0) {
                return false;
            }
        }
        buffer.flip();
        return true;
    }

    private static void compare(IEcho service, SocketChannel socket) throws Exception {
        ByteBuffer buffer = ByteBuffer.allocateDirect(BYTES);
        Contestant binder = new Contestant(service::echo);
        Contestant plain = new Contestant(payload -> {
            socket.write(buffer.clear().put(payload).flip());
            receive(socket, buffer);
            byte[] echoed = new byte[buffer.remaining()];
            buffer.get(echoed);
            return echoed;
        });
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            binder.run(Math.max(round, 0));
            plain.run(Math.max(round, 0));
        }
        System.out.printf("{\"binderpp\": %s, \"SocketChannel\": %s}%n", binder.toJson(), plain.toJson());
    }

    private interface Echo {
        byte[] call(byte[] payload) throws Exception;
    }

    private static final class Contestant {
        private final Echo echo;
        private final long[] nanoseconds = new long[ROUNDS * CALLS];

        Contestant(Echo echo) {
            this.echo = echo;
        }

        void run(int round) throws Exception {
            byte[] payload = new byte[BYTES];
            for (int i = 0; i < CALLS; i++) {
                payload[i % BYTES]++;
                long start = System.nanoTime();
                byte[] echoed = echo.call(payload);
                nanoseconds[round * CALLS + i] = System.nanoTime() - start;
                if (!Arrays.equals(payload, echoed)) {
                    throw new IllegalStateException("the echo differs from the payload");
                }
            }
        }

        /** In microseconds. */
        double percentile(int rank) {
            Arrays.sort(nanoseconds);
            return nanoseconds[nanoseconds.length / 100 * rank] / 1000.0;
        }

        String toJson() {
            return String.format(Locale.ROOT, "{\"median_us\": %.2f, \"p99_us\": %.2f}",
                    percentile(50), percentile(99));
        }
    }
}
