"""Defines a set of rules with all its files, as it is sent between services."""

from pydantic import BaseModel, ConfigDict, Field

IN_BASE64 = ConfigDict(extra="forbid", ser_json_bytes="base64", val_json_bytes="base64")


class RuleSet(BaseModel):
    model_config = IN_BASE64

    files: dict[str, bytes] = Field(description="Each file that the rules need, in base64, by path")
    rules: list[str] = Field(min_length=1, description="The paths of the validations")
    fixes: list[str] = Field([], description="The paths of lists of fixes")
    phase: str | None = Field(None, description="For each Schematron")
    record: str | None = Field(None, description="The element that is one record; else the file is")

    @property
    def phases(self) -> dict[str, str]:
        schemas = (path for path in self.rules if not path.endswith((".xsd", ".py", ".toml")))
        return dict.fromkeys(schemas, self.phase) if self.phase else {}
