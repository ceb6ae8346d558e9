using System.CommandLine;
using System.CommandLine.Parsing;
using SimGrid.Cli.Commands;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli;

/// <summary>Parses a command line, runs its command, and turns whatever goes wrong into a message and an exit code.</summary>
internal sealed class App(Catalog catalog, Terminal terminal)
{
    public async Task<int> Run(string[] arguments)
    {
        // Without response files, so that an argument that starts with @ stays text.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var passwords = new Passwords(arguments is [] ? ["--help"] : arguments);
        var parsed = Root().Parse(passwords.Arguments, configuration);
        var context = new Invocation(parsed, passwords, catalog, terminal);
        try
        {
            var code = await Execute(parsed, context);
            terminal.Out.Flush();
            return code;
        }
        catch (Exception error)
        {
            return (int)Report(error, context.Subject);
        }
    }

    private static RootCommand Root() => new("Runs statistical simulation studies.")
    {
        new RunCommand(),
        new ResumeCommand(),
        new PlanCommand(),
        new StatusCommand(),
        new RevisionsCommand(),
        new SummarizeCommand(),
        new ExportCommand(),
        new ReplayCommand(),
        new ListCommand(),
        new DescribeCommand(),
        new NewCommand(),
        new ReportCommand(),
        new SchemaCommand(),
        new WorkerCommand(),
        new PullCommand(),
        new CancelCommand(),
        new DeleteCommand(),
        new CertificatesCommand(),
        new IsolatedJobCommand(),
        new FilesCommand(),
    };

    private static InputException Misuse(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var place = new Place(command is RootCommand ? "simgrid" : $"simgrid {command.Name}");
        if (command is RootCommand && parsed.UnmatchedTokens is [var name, ..])
        {
            var commands = command.Subcommands.Where(known => !known.Hidden).Select(known => known.Name);
            return new InputException(place, Wording.Unknown("command", name, commands));
        }

        var stray = parsed.Tokens.FirstOrDefault(
            token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal));
        if (stray is not null)
        {
            var options = command.Options.Select(option => option.Name);
            return new InputException(place, Wording.Unknown("option", stray.Value, options));
        }

        return new InputException(place, $"{parsed.Errors[0].Message} See '{place} --help'.");
    }

    private async Task<int> Execute(ParseResult parsed, Invocation context)
    {
        if (parsed.Errors.Count > 0)
        {
            throw Misuse(parsed);
        }

        if (parsed.CommandResult.Command is SimGridCommand command && parsed.Action is null)
        {
            return (int)await command.Execute(context);
        }

        // What is left is the parser's own, such as --help and --version.
        return parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error });
    }

    private ExitCode Report(Exception error, string subject)
    {
        if (StandardOutput.WasClosed(error))
        {
            return ExitCode.Done;
        }

        if (error is OperationCanceledException)
        {
            return ExitCode.Interrupted;
        }

        if (error is InputException input)
        {
            WriteErrors(input.Problems.Select(problem => problem.ToString()));
            return ExitCode.BadInput;
        }

        if (StorageException.Explain(error, subject) is { } fault)
        {
            WriteErrors([fault.Message]);
            return ExitCode.Fault;
        }

        WriteErrors($"this is a bug in SimGrid {Machine.ThisBuild}; please report it:\n{error}".Split('\n'));
        return ExitCode.Fault;
    }

    private void WriteErrors(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            terminal.Error.WriteLine($"error: {Wording.Printable(terminal.Hints.Reword(line))}");
        }
    }
}
