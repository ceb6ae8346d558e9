using System.CommandLine;

namespace SimGrid.Cli.Commands;

internal abstract class SimGridCommand(string name, string description) : Command(name, description)
{
    public abstract Task<ExitCode> Execute(Invocation call);

    protected Argument<string> Needs(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        Add(argument);
        return argument;
    }

    public Option<T> Takes<T>(string name, string? valueName, string description)
    {
        var option = new Option<T>(name) { HelpName = valueName, Description = description };
        Add(option);
        return option;
    }
}
