package android.os;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/** Arrays and lists in a parcel: a count, which is -1 for null, and then the elements. */
final class Sequences {
    private static final int NULL = -1;

    private Sequences() {
    }

    /** Writes an array of primitives of {@code unit} bytes each by one copy. */
    static void writePacked(Parcel parcel, Object array, int unit) {
        writePacked(parcel, array, 0, array == null ? 0 : Array.getLength(array), unit);
    }

    static void writePacked(Parcel parcel, Object array, int first, int count, int unit) {
        if (count > Integer.MAX_VALUE / unit) {
            throw new IllegalArgumentException("an array of " + count + " elements is more than a parcel can hold");
        }
        parcel.writeInt(array == null ? NULL : count);
        if (array != null) {
            parcel.peer().writeBytes(array, first * unit, count * unit);
        }
    }

    static <A> A readPacked(Parcel parcel, IntFunction<A> create, int unit) {
        int count = readCount(parcel, unit);
        if (count == NULL) {
            return null;
        }
        A array = create.apply(count);
        parcel.peer().readBytes(array, count * unit);
        return array;
    }

    /** Writes an array of primitives that take a whole word each. */
    static void writeWidened(Parcel parcel, Object array, IntUnaryOperator wordAt) {
        int[] words = null;
        if (array != null) {
            words = new int[Array.getLength(array)];
            Arrays.setAll(words, wordAt);
        }
        parcel.writeIntArray(words);
    }

    static <A> A readWidened(Parcel parcel, IntFunction<A> create, Narrower<A> narrower) {
        int[] words = parcel.createIntArray();
        if (words == null) {
            return null;
        }
        A array = create.apply(words.length);
        for (int i = 0; i < words.length; i++) {
            narrower.store(array, i, words[i]);
        }
        return array;
    }

    static <T> void write(Parcel parcel, T[] values, Consumer<T> writer) {
        write(parcel, values == null ? null : Arrays.asList(values), writer);
    }

    static <T> void write(Parcel parcel, List<T> values, Consumer<T> writer) {
        parcel.writeInt(values == null ? NULL : values.size());
        if (values != null) {
            values.forEach(writer);
        }
    }

    static <T> ArrayList<T> readList(Parcel parcel, Supplier<T> reader) {
        int count = readCount(parcel, Integer.BYTES);
        if (count == NULL) {
            return null;
        }
        // It grows as it is read: nested lists could each claim all the bytes that are left.
        ArrayList<T> values = new ArrayList<>();
        while (values.size() < count) {
            values.add(reader.get());
        }
        return values;
    }

    static <T> T[] readArray(Parcel parcel, IntFunction<T[]> create, Supplier<T> reader) {
        List<T> values = readList(parcel, reader);
        return values == null ? null : values.toArray(create.apply(values.size()));
    }

    /** Fills the caller's array, whose length cannot change. */
    static <A> void copy(A received, A destination) {
        int count = received == null ? NULL : Array.getLength(received);
        int room = destination == null ? NULL : Array.getLength(destination);
        if (count != room) {
            throw new BadParcelableException("the parcel has an array of length " + count + " for one of " + room);
        }
        if (count > 0) {
            System.arraycopy(received, 0, destination, 0, count);
        }
    }

    static <T> void replace(List<T> received, List<T> destination) {
        if (received != null || destination != null) {
            destination.clear();
            destination.addAll(received == null ? List.of() : received);
        }
    }

    /** A peer chose the count, so it is checked before anything is allocated for it. */
    private static int readCount(Parcel parcel, int leastBytesEach) {
        int count = parcel.readInt();
        if (count < NULL || count > parcel.dataAvail() / leastBytesEach) {
            throw new BadParcelableException(count + " elements cannot be in " + parcel.dataAvail() + " bytes");
        }
        return count;
    }

    interface Narrower<A> {
        void store(A array, int index, int word);
    }
}
