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
        var root = new RootCommand("Runs statistical simulation studies.");
        SimGridCommand[] commands =
        [
            new RunCommand(), new ResumeCommand(), new PlanCommand(), new StatusCommand(), new SummarizeCommand(),
            new ExportCommand(), new ReplayCommand(), new ListCommand(), new DescribeCommand(), new NewCommand(),
            new ReportCommand(), new SchemaCommand(),
            new WorkerCommand(), new PullCommand(), new CancelCommand(), new CertificatesCommand(), new TrialCommand(),
        ];
        Array.ForEach(commands, root.Subcommands.Add);
        // Without response files, so that an argument that starts with @ stays text.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var passwords = new Passwords(arguments is [] ? ["--help"] : arguments);
        var parsed = root.Parse(passwords.Arguments, configuration);
        var command = parsed.CommandResult.Command as SimGridCommand;
        var context = new Invocation(parsed, passwords, catalog, terminal);
        try
        {
            var code = parsed.Errors.Count > 0 ? throw Misuse(parsed)
                : command is not null && parsed.Action is null ? (int)await command.Execute(context)
                : parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error });
            terminal.Out.Flush();
            return code;
        }
        catch (Exception error)
        {
            return (int)Report(error, context.Subject);
        }
    }

    private static InputException Misuse(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var place = new Place(command is RootCommand ? "simgrid" : $"simgrid {command.Name}");
        var stray = parsed.Tokens.FirstOrDefault(
            token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal));
        return new InputException(
            place,
            command is RootCommand && parsed.UnmatchedTokens is [var name, ..]
                ? Wording.Unknown("command", name, command.Subcommands.Where(known => !known.Hidden).Select(known => known.Name))
            : stray is not null ? Wording.Unknown("option", stray.Value, command.Options.Select(option => option.Name))
            : $"{parsed.Errors[0].Message} See '{place} --help'.");
    }

    private ExitCode Report(Exception error, string subject)
    {
        var (code, lines) = error switch
        {
            _ when StandardOutput.WasClosed(error) => (ExitCode.Done, []),
            InputException input => (ExitCode.BadInput, input.Problems.Select(problem => problem.ToString())),
            OperationCanceledException => (ExitCode.Interrupted, []),
            _ when StorageException.Explain(error, subject) is { } fault => (ExitCode.Fault, [fault.Message]),
            _ => (ExitCode.Fault, $"this is a bug in SimGrid {Machine.ThisBuild}; please report it:\n{error}".Split('\n')),
        };
        foreach (var line in lines)
        {
            terminal.Error.WriteLine($"error: {Wording.Printable(line)}");
        }

        return code;
    }
}
