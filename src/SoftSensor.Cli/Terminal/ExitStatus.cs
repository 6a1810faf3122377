namespace SoftSensor.Cli.Terminal;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;
    public const int Refused = 3;
}
