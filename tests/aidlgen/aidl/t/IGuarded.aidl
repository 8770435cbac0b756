package t;

@Descriptor("t.Renamed") @SensitiveData @VintfStability
interface IGuarded {
    @EnforcePermission("READ") int one() = 10;
    @EnforcePermission(anyOf={"READ", "WRITE"}) int any() = 0;
    @EnforcePermission(allOf={"READ", "WRITE"}) int all() = 16777114;
    @RequiresNoPermission int open() = 3;
}
