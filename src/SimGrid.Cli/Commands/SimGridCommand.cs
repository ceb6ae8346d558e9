using System.CommandLine;
using System.Globalization;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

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

    protected Option<T> Takes<T>(string name, string? valueName, string description, bool required = false)
    {
        var option = new Option<T>(name) { HelpName = valueName, Description = description, Required = required };
        Add(option);
        return option;
    }
}

/// <summary>A command that works on a results folder.</summary>
internal abstract class FolderCommand : SimGridCommand
{
    private readonly Argument<string> _folder;

    protected FolderCommand(string name, string description)
        : base(name, description) => _folder = Needs("DIR", "The results folder.");

    public sealed override Task<ExitCode> Execute(Invocation call) => Execute(call, call.Folder(call.Get(_folder)));

    protected abstract Task<ExitCode> Execute(Invocation call, ResultsFolder folder);
}

/// <summary>One use of a command: its arguments, and what it runs against.</summary>
internal sealed class Invocation(ParseResult parsed, Passwords passwords, Catalog catalog, Terminal terminal)
{
    public Catalog Catalog => catalog;

    public Terminal Terminal => terminal;

    /// <summary>The place to name in a message about storage.</summary>
    public string Subject { get; private set; } = "simgrid";

    public string Get(Argument<string> argument) => parsed.GetRequiredValue(argument);

    public string? Find(Argument<string> optional) => parsed.GetValue(optional);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    /// <summary>The names of an option that may be repeated, and may list them with commas.</summary>
    public string[] Names(Option<string[]> option) =>
        [.. (Get(option) ?? [])
            .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];

    public string[] Get(Argument<string[]> arguments) => parsed.GetRequiredValue(arguments);

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>An argument with the password that was taken out of it.</summary>
    public string Reveal(string argument) => passwords.Reveal(argument);

    public int? Count(Option<string> option, int most) => Get(option) is not { } text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count >= 1 && count <= most ? count
        : throw new InputException(
            new Place(option.Name), $"give a whole number from 1 to {Wording.Number(most)}, not {Wording.Quote(text)}");

    public T Choice<T>(Option<string> option, IEnumerable<T> choices, Func<T, string> name)
    {
        var named = choices.Select(choice => (Name: name(choice).ToLowerInvariant(), Choice: choice)).ToList();
        var text = Get(option) ?? named[0].Name;
        return named.FindIndex(each => each.Name == text) is >= 0 and var index
            ? named[index].Choice
            : throw new InputException(
                new Place(option.Name), Wording.Unknown(option.Name[2..], text, named.Select(each => each.Name)));
    }

    public ResultsFolder Folder(string path) => new(Subject = string.IsNullOrWhiteSpace(path)
        ? throw new InputException(new Place("simgrid"), "the name of the results folder is empty")
        : path);
}
