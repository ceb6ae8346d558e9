using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts.Tests;

public class ExitTests
{
    [Theory]
    [InlineData(130, false, true, "was killed by signal 2")]
    [InlineData(139, false, false, "was killed by signal 11")]
    [InlineData(130, true, false, "quit with exit code 130")]
    [InlineData(unchecked((int)0xC000013A), true, true, "crashed with status 0xC000013A")]
    [InlineData(unchecked((int)0xC0000005), true, false, "crashed with status 0xC0000005")]
    [InlineData(null, true, false, "stopped answering")]
    public void An_exit_code_is_read_by_its_systems_rules(int? code, bool onWindows, bool isByRequest, string words)
    {
        var exit = new Exit(code, onWindows);
        Assert.Equal(isByRequest, exit.IsByRequest);
        Assert.Equal(words, exit.ToString());
    }
}
