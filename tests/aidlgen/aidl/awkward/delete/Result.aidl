package awkward.delete;

/**
 * A comment that ends in a backslash \
 * or in its trigraph ??/
 * @deprecated use "something" else \
 */
parcelable Result {
    // Nor does this become code: */ #error \
    int namespace = 1;
    int namespace_ = 2;
    int errno;
    int linux;
    int major;
    int std;
    int binderpp;
    int writeToParcel;
    int Result;
    /** @deprecated */
    Status Status = Status.EOF;
    Tag tag;
    Forest forest;

    enum Status {
        NULL,
        /** @deprecated not the end */
        EOF,
        NO_DATA,
        DEBUG,
        new,
    }

    union Tag {
        int get = 3;
        String set;
        boolean register;
    }

    parcelable Forest {
        Tree[] trees;
        @nullable Tree[] stumps;
    }
    union Tree {
        int height = 1;
        Forest grove;
        List<Tree> branches;
    }
    union Tagged<T> {
        String text = "t";
        Phantom<T> phantom;
    }
    parcelable Phantom<T> {}
}
