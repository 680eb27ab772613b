using System.Reflection;
using System.Runtime.CompilerServices;

namespace GrassFusion.Cli.Commands;

/// <summary>
/// The solver's vector kernels cannot be precompiled well, so each is compiled at its first call, and a solve would
/// stop for every one. A spare core compiles them while the table is being read. No run depends on it.
/// </summary>
internal static class KernelCompiler
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic
        | BindingFlags.Static | BindingFlags.Instance;

    /// <summary>The folders whose kernels every solve needs, in the order in which it first does.</summary>
    private static readonly string[] Folders = ["Completion", "Kernels", "LinearAlgebra", "Partitioning"];

    public static void Start(int threads)
    {
        if (threads > 1)
        {
            new Thread(() => Run()) { IsBackground = true }.Start();
        }
    }

    /// <returns>The number of kernels.</returns>
    public static int Run()
    {
        var (types, count) = (typeof(SubspaceModel).Assembly.GetTypes(), 0);
        foreach (string folder in Folders)
        {
            foreach (Type type in Array.FindAll(types, type => type.Namespace == "GrassFusion." + folder))
            {
                foreach (MethodInfo method in type.GetMethods(Declared))
                {
                    if (method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization)
                        && !method.ContainsGenericParameters)
                    {
                        RuntimeHelpers.PrepareMethod(method.MethodHandle);
                        count++;
                    }
                }
            }
        }

        return count;
    }
}
