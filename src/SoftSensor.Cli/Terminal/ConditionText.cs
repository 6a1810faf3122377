namespace SoftSensor.Cli.Terminal;

internal static class ConditionText
{
    public static Condition Parse(string flag, string text)
    {
        try
        {
            return Condition.Parse(text);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{flag} {error.Message} Put a condition with < or > in double quotes, for the shell.", error);
        }
    }
}
