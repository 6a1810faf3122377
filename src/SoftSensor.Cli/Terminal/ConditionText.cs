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
            throw new InvalidInputException($"{flag} {error.Message} Put < and > in quotes, or the shell takes them.", error);
        }
    }
}
