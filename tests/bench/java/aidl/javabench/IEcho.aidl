package javabench;

interface IEcho {
    byte[] echo(in byte[] payload);
}
