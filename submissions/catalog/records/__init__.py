"""A public record in the forms that people and other programs ask for."""
