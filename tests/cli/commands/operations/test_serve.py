def test_serve_refuses_other_addresses_until_a_token_exists(hub):
    outcome = hub.stook("serve", "--host", "0.0.0.0", "--port", "0")
    assert outcome.status == 2
    assert "needs a user or a token first" in outcome.err
