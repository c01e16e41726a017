"""The Hamiltonians, the generator of their canonical and variational equations, and the generated code."""
