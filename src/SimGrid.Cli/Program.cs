using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Cli;
using SimGrid.Models;
using SimGrid.Studies;

// Going over a file-size limit should fail that write, as a full disk does, and not kill the process.
const PosixSignal fileTooLarge = (PosixSignal)25;
using var sizeLimit = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create(fileTooLarge, signal => signal.Cancel = true);

var output = new StreamWriter(StandardOutput.Open(), new UTF8Encoding(false), bufferSize: 1 << 16) { NewLine = "\n" };
var terminal = new Terminal(output, Console.Error)
{
    IsInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
    Width = Console.IsOutputRedirected || Console.WindowWidth < 20 ? Terminal.DefaultWidth : Console.WindowWidth,
};
return await new App(new Catalog(BuiltIn.Components), terminal).Run(args);
