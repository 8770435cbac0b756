package t;

/** Part of a cycle: IEverything takes a Ticket, which names an IEverything. */
parcelable Ticket {
    @nullable IEverything issuer;
    IEverything.Nested.Kind kind = IEverything.Nested.Kind.SECOND;

    /** It holds a type that is nested in the interface, which holds one that is nested here. */
    parcelable Stub {
        IEverything.Nested nested;
    }
    parcelable Serial {
        int number;
    }
}
